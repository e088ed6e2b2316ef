// @inline
function lookUp<Code, T>(codes: usize, row: u32, entries: usize, values: usize): void {
  store<T>(values + row * sizeof<T>(), load<T>(entries + <usize>load<Code>(codes + row * sizeof<Code>()) * sizeof<T>()))
}

function lookUpAs<Code, T>(codes: usize, count: u32, entries: usize, values: usize): void {
  for (; count >= 4; count -= 4, codes += 4 * sizeof<Code>(), values += 4 * sizeof<T>()) {
    lookUp<Code, T>(codes, 0, entries, values)
    lookUp<Code, T>(codes, 1, entries, values)
    lookUp<Code, T>(codes, 2, entries, values)
    lookUp<Code, T>(codes, 3, entries, values)
  }
  for (let row: u32 = 0; row < count; row++) lookUp<Code, T>(codes, row, entries, values)
}

function lookUpBy<Code>(codes: usize, count: u32, entries: usize, size: u32, values: usize): void {
  if (size == 1) lookUpAs<Code, u8>(codes, count, entries, values)
  else if (size == 4) lookUpAs<Code, u32>(codes, count, entries, values)
  else lookUpAs<Code, u64>(codes, count, entries, values)
}

/** Gives each code, of 1 or 4 bytes, its entry, of 1, 4 or 8. Entries that fit one register are looked up in it. */
export function lookUpCodes(
  codes: usize,
  count: u32,
  codeSize: u32,
  entries: usize,
  entryCount: u32,
  size: u32,
  values: usize,
): void {
  if (codeSize == 4) lookUpBy<u32>(codes, count, entries, size, values)
  else if (size > 1 || entryCount > 16) lookUpBy<u8>(codes, count, entries, size, values)
  else
    for (let row: u32 = 0; row < count; row += 16)
      v128.store(values + row, i8x16.swizzle(v128.load(entries), v128.load(codes + row)))
}
