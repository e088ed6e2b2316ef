import { describeConformance } from 'twinframe/testkit'
import { columnarEngine } from 'twinframe/columnar'
import { createEngine } from '../src/engine'

describe('as it comes', () => describeConformance(() => columnarEngine()))

describe('a row at a time, on three threads', () =>
  describeConformance(() => createEngine({ batchSize: 1, morselSize: 1, parallelRows: 1, threads: 3 })))

describe('without the optimiser, dictionaries or generated code', () =>
  describeConformance(() => createEngine({ batchSize: 3, optimize: false, dictionaries: false, generateCode: false })))
