/** What a step of a program asks for when it returns. A step that returns nothing asks for `Next`. */
export const enum Flow {
  Next,
  /** Go on, and when the rest of the program is done with this batch, call me again for another. */
  Repeat,
  /** This batch is done with. */
  Skip,
  /** Go on, after the program's caller has seen this batch. */
  Pause,
  /** No more rows are wanted. */
  Halt,
}
