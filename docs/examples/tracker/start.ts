import { once } from 'node:events'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { startKeeper, startSite } from './server.ts'

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '8810' },
      'keeper-port': { type: 'string', default: '8811' },
      directory: { type: 'string', default: fileURLToPath(new URL('../../../.cache/tracker', import.meta.url)) },
      dev: { type: 'boolean', default: false },
    },
  })
  // npm moves to the top of the repository, and a path means what it meant where it was typed.
  const directory = resolve(process.env.INIT_CWD ?? '', values.directory)
  const keeper = await startKeeper({ directory: join(directory, 'keeper'), port: Number(values['keeper-port']) })
  try {
    const address = keeper.network.addresses[0]!
    const outDir = join(directory, 'site')
    const site = await startSite({ keeper: address, outDir, port: Number(values.port), dev: values.dev })
    console.log(`Keeper: ${address}\nOpen ${site.url} and start a project. Ctrl-C stops.`)
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
    await site.close()
  } finally {
    await keeper.close()
  }
}

await main().catch((error: Error) => {
  console.error(`Error: ${error.message}`)
  process.exitCode = 1
})
