// A Cloudflare Worker. Each request has its own engine, since the runtime lets none wait for another's work.
import { columnarEngine } from 'twinframe/columnar'
import { readCsv } from 'twinframe/io'
import { everyFormat, throughMemory } from './portable.mjs'

const ROUTES = {
  '/formats': async engine => (await everyFormat(engine), 'done'),
  '/brotli': async engine => (await throughMemory(engine, 'parquet', { compression: 'brotli' }), 'done'),
  '/body': async (engine, request) => JSON.stringify(await (await readCsv(engine, request.body)).collect()),
  '/path': engine => readCsv(engine, 'sales.csv'),
}

export default {
  async fetch(request) {
    await using engine = await columnarEngine()
    return new Response(await ROUTES[new URL(request.url).pathname](engine, request).catch(error => error.stack))
  },
}
