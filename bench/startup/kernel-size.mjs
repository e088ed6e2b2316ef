// Prints the bytes of WebAssembly that starting the columnar engine compiles.
import { columnarEngine } from 'twinframe/columnar'

const { compile } = WebAssembly
WebAssembly.compile = bytes => (console.log(String(bytes.byteLength)), compile(bytes))
await columnarEngine()
