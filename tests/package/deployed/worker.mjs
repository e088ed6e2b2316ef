// A Cloudflare Worker. Its engine outlives the request that made it, as the manual suggests.
import { columnarEngine } from 'twinframe/columnar'
import { readCsv } from 'twinframe/io'
import { everyFormat, throughMemory } from './portable.mjs'

let engine

const ROUTES = {
  '/formats': async () => (await everyFormat(engine), 'done'),
  '/brotli': async () => (await throughMemory(engine, 'parquet', { compression: 'brotli' }), 'done'),
  '/body': async request => JSON.stringify(await (await readCsv(engine, request.body)).collect()),
  '/path': () => readCsv(engine, 'sales.csv'),
}

export default {
  async fetch(request) {
    engine ??= await columnarEngine()
    return new Response(await ROUTES[new URL(request.url).pathname](request).catch(error => error.stack))
  },
}
