// Jest's Node environment, with the language's own globals as quick to read as they are outside a test.
//
// In jest's sandbox, each read of a global such as `Math` calls out of V8 and through a proxy, which takes most of the
// time of a tight loop. A constant at the top of a script hides the global of the same name, and V8 can inline it.
import { runInContext } from 'node:vm'
import { TestEnvironment } from 'jest-environment-node'

/** A test may spy on their members, but cannot replace them. `Date` is left out, since fake timers do replace it. */
const CONSTANTS = `
  Array ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Boolean Buffer DataView Error Float32Array Float64Array
  Function Int16Array Int32Array Int8Array JSON Map Math Number Object Promise Reflect RegExp Set SharedArrayBuffer String
  Symbol Uint16Array Uint32Array Uint8Array WeakMap WeakSet isFinite isNaN parseFloat parseInt`

export default class QuickGlobalsEnvironment extends TestEnvironment {
  async setup() {
    await super.setup()
    runInContext(`const { ${CONSTANTS.trim().split(/\s+/).join(', ')} } = globalThis`, this.getVmContext())
  }
}
