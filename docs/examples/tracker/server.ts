// All that runs on the server: a keeper, and Vite for the page's files. Neither can read a project.
import { fileURLToPath } from 'node:url'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { build, createServer, defaultClientConditions, type InlineConfig, preview } from 'vite'

const QUOTA = 1_000_000_000

/** Holds each project while its members are away, and is the relay at which their browsers meet. */
export function startKeeper({ directory, port }: { directory: string; port: number }) {
  return createNode({
    directory,
    network: libp2pNetwork({ listen: [`/ip4/127.0.0.1/tcp/${port}/ws`], relayServer: true }),
    // It listens on loopback alone. A public one would check the request's `token` here.
    keeper: { quota: QUOTA, serves: () => true },
  })
}

interface SiteOptions {
  /** The keeper's network address. */
  readonly keeper: string
  /** Where the built page goes. */
  readonly outDir: string
  readonly port: number
  /** Serves the source, and reloads the page when that changes. Such a page does not load offline. */
  readonly dev?: boolean
}

export async function startSite({ keeper, outDir, port, dev }: SiteOptions) {
  const listen = { host: '127.0.0.1', port, strictPort: true }
  const config: InlineConfig = {
    root: fileURLToPath(new URL('.', import.meta.url)),
    publicDir: '../public',
    logLevel: 'error',
    define: { KEEPER: JSON.stringify(keeper) },
    // Only so that the example runs from this repository's source, with no build of the packages first.
    resolve: { conditions: ['hashloom-source', ...defaultClientConditions] },
    build: {
      outDir,
      reportCompressedSize: false,
      // One script and one style sheet, under the names that the service worker keeps.
      rolldownOptions: { output: { codeSplitting: false, entryFileNames: 'app.js', assetFileNames: 'style.css' } },
    },
    server: listen,
    preview: listen,
  }
  const server = dev ? await (await createServer(config)).listen() : await build(config).then(() => preview(config))
  return { url: server.resolvedUrls!.local[0]!, close: () => server.close() }
}
