import { describeConformance } from 'twinframe/testkit'
import { columnarEngine } from 'twinframe/columnar'
import { scarce } from '@twinframe/testkit/columnar'
import { createEngine } from '../src/engine'
import { withMemoryTaken } from './memory/high-addresses'

describe('as it comes', () => describeConformance(() => columnarEngine()))

describe('a row at a time, on three threads', () =>
  describeConformance(() => createEngine({ batchSize: 1, morselSize: 1, parallelRows: 1, threads: 3 })))

describe('without the optimiser, dictionaries or generated code', () =>
  describeConformance(() => createEngine({ batchSize: 3, optimize: false, dictionaries: false, generateCode: false })))

describe('with all its data above 2 GiB', () =>
  describeConformance(() =>
    withMemoryTaken(2 ** 31, () => createEngine({ batchSize: 2, morselSize: 2, parallelRows: 1, threads: 2 })),
  ))

describe('with so little memory that a few rows spill', () =>
  describeConformance(() => createEngine({ workspace: scarce(100), batchSize: 4, threads: 1 })))
