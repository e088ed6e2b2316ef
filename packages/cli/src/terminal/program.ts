import { printableLines } from '@twinframe/core/printable'
import { Command, InvalidArgumentError, Option } from 'commander'
import { version } from '../../../../package.json'
import { withoutDatabaseUrls } from '../request/database-urls'
import { EXIT } from '../request/exit-code'
import { READER_FLAGS } from '../request/reader-flags'
import { PER_OUTPUT } from '../request/request'

const gather = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value]

const columnList = (names: string, earlier: readonly string[] = []): string[] => [...earlier, ...names.split(',')]

const wholeNumber =
  (least = -Infinity) =>
  (text: string): number => {
    if (/^-?\d+$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`Give a whole number${least === -Infinity ? '' : `, ${least} or more`}.`)
  }

const rowCount = (text: string): number => (text === 'all' ? Infinity : wholeNumber(0)(text))

const byteCount = (text: string): number => {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/.exec(text.toLowerCase()) ?? []
  if (!Number(amount)) throw new InvalidArgumentError('Give a size such as 512MB or 2GB.')
  return Math.ceil(Number(amount) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit))
}

const inGroup = (heading: string, options: readonly Option[]): Option[] =>
  options.map(option => option.helpGroup(heading))

const paramOption = (): Option =>
  new Option('-p, --param <name=value>', 'a parameter, as text or JSON; can be repeated').argParser(gather)

const pipelineOptions = (): Option[] =>
  inGroup('Pipeline:', [
    new Option(
      '-i, --input <name=file>',
      "an input's file, folder or glob, or - for standard input; repeat it for more inputs or more files",
    ).argParser(gather),
    paramOption(),
  ])

const engineOptions = (help: string): Option[] =>
  inGroup('Engine:', [
    new Option('-e, --engine <engine>', `array, columnar or sc://host:port; ${help}`).argParser(gather),
    new Option('--threads <count>', "the columnar engine's threads (default: one for each core)").argParser(
      wholeNumber(1),
    ),
    new Option('--memory-limit <size>', "the columnar engine's memory, such as 512MB").argParser(byteCount),
    new Option('--spill', 'use the disk for what does not fit in memory (default: unless --memory-limit is given)'),
    new Option('--no-spill', 'fail if a query does not fit in memory'),
    new Option('--spill-dir <folder>', "spill to this folder (default: the system's temporary one)"),
    new Option('--parallel-functions', "run plain functions on all of the columnar engine's threads"),
  ])

const outputOptions = (): Option[] =>
  inGroup('Output:', [
    new Option(
      '-o, --output <file>',
      'write this file, in the format that its name says; it is replaced only if whole. A job takes name=file for each output',
    ),
    new Option('-f, --format <format>', 'print or write this format (default: a table)').choices([
      'table',
      ...['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow', 'xlsx'],
    ]),
    new Option('-n, --rows <count>', 'give only the first rows, or "all" (default: all, but 100 in a table)').argParser(
      rowCount,
    ),
    new Option(
      '--partition-by <columns>',
      'write a folder of partitions, named by these columns: year,month',
    ).argParser(columnList),
    new Option('--mode <mode>', "what becomes of the folder's rows (default: replace)").choices([
      'replace',
      'replacePartitions',
      'append',
    ]),
    new Option('--compression <codec>', 'none or gzip; for Parquet also snappy (the default), zstd and others'),
    new Option('--output-delimiter <character>', 'what stands between the fields of CSV'),
    new Option('--bom', 'begin CSV with a byte-order mark, for Excel'),
    new Option('--no-escape-formulas', 'in CSV, put no apostrophe before text that starts with = + - or @'),
  ])

/** `run` keeps every use of the flags that a job takes for each output. A choice is checked without its `name=`. */
const runOptions = (): Option[] => [
  ...outputOptions().map(option => {
    if (!PER_OUTPUT.some(name => name === option.attributeName())) return option
    const checkChoice = option.argChoices && option.parseArg
    return option.argParser((text, earlier?: readonly string[]) => {
      checkChoice?.(text.slice(text.lastIndexOf('=') + 1), undefined)
      return gather(text, earlier)
    })
  }),
  new Option('--report <file>', 'write a record of the run, however it ends: run.json or run.html; can be repeated')
    .argParser(gather)
    .helpGroup('Output:'),
]

const readerOptions = (heading: string): Option[] =>
  inGroup(
    heading,
    READER_FLAGS.map(({ spelling, value, help }) => new Option(`${spelling} <${value}>`, help).argParser(gather)),
  )

const checkOptions = (): Option[] =>
  inGroup('Checks:', [
    new Option('--runs <count>', 'how many sets of inputs to try').argParser(wholeNumber(1)),
    new Option('--seed <number>', 'repeat the run that reported this seed').argParser(wholeNumber()),
    new Option('--sample <rows>', 'the rows to take from the start of each file, or "all"')
      .argParser(rowCount)
      .default(1000),
    new Option('--no-order', 'allow a result that depends on the order of the inputs'),
  ])

const PIPELINE = [
  '<pipeline>',
  'a TypeScript or JavaScript module whose default export is a definePipeline or a defineJob',
] as const
const FILES = ['<file...>', 'files, folders or globs, or - for standard input'] as const
const READING_INPUTS = 'Reading (found from each file unless given; write name=value to set one input alone):'
const READING_FILES = 'Reading (found from the file unless given):'

const commands = () => [
  {
    name: 'run',
    summary: 'run a pipeline on files, and print or write its result',
    operand: PIPELINE,
    options: [
      ...pipelineOptions(),
      ...runOptions(),
      ...engineOptions('repeat it to time and compare engines (default: columnar)'),
      ...readerOptions(READING_INPUTS),
    ],
    examples: [
      'pipeline.ts --input orders=orders.csv --param since=2025-01-01 --output out.parquet',
      "pipeline.ts -i 'orders=exports/*.csv.gz' --date-order dmy --rejects orders=bad.csv -f jsonl",
      "pipeline.ts -i orders=orders.csv -o 'postgres://me@host/shop?table=totals&mode=upsert&on=id'",
      'pipeline.ts -i orders=orders.csv --engine columnar --engine array',
      'job.ts -i orders=orders.csv -o totals=totals.parquet -o invalid=invalid.csv --report run.html',
    ],
  },
  {
    name: 'explain',
    summary: "print an engine's plan for a pipeline; an input with no file is taken as empty",
    operand: PIPELINE,
    options: [
      new Option('--analyze', 'run it too, and show what each operator took'),
      ...pipelineOptions(),
      ...engineOptions('can be repeated (default: columnar)'),
      ...readerOptions(READING_INPUTS),
    ],
    examples: ['pipeline.ts', 'pipeline.ts --input orders=orders.parquet --analyze'],
  },
  {
    name: 'check',
    summary: 'check that the engines agree on a pipeline, and that the order of its inputs does not matter',
    operand: PIPELINE,
    options: [
      ...pipelineOptions(),
      ...checkOptions(),
      ...engineOptions('what to compare with the array engine; can be repeated (default: columnar)'),
      ...readerOptions(READING_INPUTS),
    ],
    examples: ['pipeline.ts', 'pipeline.ts --input orders=orders.csv --sample 5000'],
  },
  {
    name: 'lineage',
    summary: "print the inputs' columns behind each column of a pipeline's result, without reading any data",
    operand: PIPELINE,
    options: [paramOption(), new Option('--json', 'print it as JSON')],
    examples: ['pipeline.ts --param since=2025-01-01'],
  },
  {
    name: 'diff',
    summary: 'compare two files or tables by key; the exit code is 1 if they differ',
    operand: [
      '<before-and-after...>',
      'two files, folders, quoted globs or tables; one may be - for standard input',
    ] as const,
    options: [
      new Option('--on <columns>', 'the columns that tell rows apart: id, or shop,day').argParser(columnList),
      new Option('--ignore <columns>', 'columns to leave out of the comparison').argParser(columnList),
      new Option('-n, --rows <count>', 'how many rows to show of each kind of change, or "all"')
        .argParser(rowCount)
        .default(5),
      ...engineOptions('what to compare on (default: columnar)').filter(({ long }) => long !== '--parallel-functions'),
      ...readerOptions(
        'Reading (found from each file unless given; write before=value or after=value to set one alone):',
      ),
    ],
    examples: ['old.parquet new.parquet --on id', 'old.csv new.parquet --on shop,day --ignore loadedAt'],
  },
  {
    name: 'schema',
    summary: "print the io-ts codec of a file's rows",
    operand: FILES,
    options: [
      new Option('--name <name>', "the codec's name (default: from the file's)"),
      ...readerOptions(READING_FILES),
    ],
    examples: ['orders.csv --name Order > order.ts'],
  },
  {
    name: 'show',
    summary: "print a file's rows, or convert it to another format",
    operand: FILES,
    options: [...outputOptions(), ...readerOptions(READING_FILES)],
    examples: ['orders.parquet --rows 5', 'orders.csv --output orders.parquet'],
  },
]

const section = (heading: string, lines: readonly string[]): string => [`\n${heading}`, ...lines].join('\n  ')

/** The command line's grammar and help. It throws a `CommanderError` where it would otherwise end the process. */
export function createProgram(act: (command: Command) => Promise<void>): Command {
  const exits = Object.values(EXIT).map(({ code, meaning }) => `${String(code).padEnd(4)}${meaning}`)
  const program = new Command('twinframe')
    .description('Runs typed data pipelines on files. For more on a command: twinframe help <command>')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(printableLines(withoutDatabaseUrls(message))) })
    .addHelpText('after', section('Exit codes:', exits))
  for (const { name, summary, operand, options, examples } of commands()) {
    const lines = examples.map(example => `twinframe ${name} ${example}`)
    const command = program
      .command(name)
      .description(summary)
      .argument(operand[0], operand[1])
      .addHelpText('after', section('Examples:', lines))
    for (const option of options) command.addOption(option)
    command.action(() => act(command))
  }
  return program
}
