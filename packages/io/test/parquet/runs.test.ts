import { Workspace } from '../../src/workspace'

let workspace
beforeAll(async () => (workspace = await Workspace.acquire()))
afterAll(() => workspace.release())

/** One bit-packed run of up to 63 groups of eight. */
const packed = (values, width) => {
  const groups = Math.ceil(values.length / 8)
  const bits = values.reduce((all, value, at) => all | (BigInt(value) << BigInt(at * width)), 0n)
  const bytes = Array.from({ length: groups * width }, (_, at) => Number((bits >> BigInt(8 * at)) & 255n))
  return Uint8Array.from([2 * groups + 1, ...bytes])
}

const unpacked = (run, width, count, limit) => {
  const [start, target] = [workspace.put(run), workspace.allocate(4 * count)]
  workspace.freeFrom(start)
  const isValid = workspace.kernels.unpackRuns(start, start + run.length, width, count, limit, target)
  return isValid ? [...new Uint32Array(workspace.buffer, target, count)] : 'refused'
}

test.each(Array.from({ length: 32 }, (_, width) => width))('unpacks values of %i bits', width => {
  const values = Array.from({ length: 43 }, (_, at) => (Math.imul(at + 1, 0x9e3779b1) >>> 1) % 2 ** width)
  expect(unpacked(packed(values, width), width, values.length, 2 ** width)).toEqual(values)
})

test.each([0, 3, 4, 7, 8, 10])('refuses a value beyond the limit in place %i', place => {
  const values = Array.from({ length: 11 }, (_, at) => (at === place ? 5 : 4))
  expect(unpacked(packed(values, 3), 3, values.length, 5)).toBe('refused')
})
