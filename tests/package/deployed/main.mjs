import { serve } from './server.mjs'

void serve().then(console.log)
