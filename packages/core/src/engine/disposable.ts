// Support for `await using`, which neither changes a global nor needs one that the runtime or the compiler may lack.

/** The type of `Symbol.asyncDispose`, or `never` if the user's `lib` and `types` do not declare it. */
type AsyncDisposeKey = SymbolConstructor[keyof SymbolConstructor & 'asyncDispose']

/** Something that `await using` accepts. It is an empty type for a compiler that does not know the symbol. */
export type Disposes = Record<AsyncDisposeKey, () => Promise<void>>

/**
 * Has `await using` call `dispose` for the object. The symbol is looked up each time, since a polyfill may run after
 * this module has loaded. Without one, the key is the registered symbol that bundlers' lowered code falls back on.
 */
export const disposable = <T extends object>(target: T, dispose: () => Promise<void>): T & Disposes =>
  Object.assign(target, { [Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]: dispose }) as T & Disposes
