import { get } from '../vectors/span'

function ascendAs<T>(count: u32, values: usize, before: usize): bool {
  if (before != 0 && get<T>(before, 0) >= get<T>(values, 0)) return false
  for (let row: u32 = 1; row < count; row++) if (get<T>(values, row - 1) >= get<T>(values, row)) return false
  return true
}

/** Whether each of one or more integers is above the one before. That of the first lies at `before`, unless that is 0. */
export function ascend(count: u32, width: u32, values: usize, before: usize): bool {
  return width == 4 ? ascendAs<i32>(count, values, before) : ascendAs<i64>(count, values, before)
}
