import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { startRelay, startSite } from './server.js'

const { values } = parseArgs({
  options: {
    port: { type: 'string', default: '8800' },
    'relay-port': { type: 'string', default: '8801' },
    directory: { type: 'string', default: fileURLToPath(new URL('../../../.cache/chat', import.meta.url)) },
  },
})

let relay
try {
  relay = await startRelay({ directory: values.directory, port: Number(values['relay-port']) })
  const site = await startSite({ relay, port: Number(values.port) })
  console.log(
    `Relay: ${relay.address}\nOpen ${site.url} and then its invitation link in a private window. Ctrl-C stops.`,
  )
  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
  await site.close()
} catch (error) {
  console.error(`Error: ${error.message}`)
  process.exitCode = 1
} finally {
  await relay?.close()
}
