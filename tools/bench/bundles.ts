// The jobs whose bundle sizes are promised. Run this file to print them beside the peers'.
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import type { BuildOptions } from 'esbuild'
import { bundleForBrowser } from '../peers/chromium.ts'
import { npmPeer } from '../peers/install.ts'

export const IMPORTER = `export { importEntries, importFile } from '@hashloom/importer'`

const KEYVALUE = `
  export { ipfsAccess } from '@hashloom/access'
  export { createDatabases } from '@hashloom/database'
  export { createIdentity } from '@hashloom/identity'
  export { keyvalue } from '@hashloom/stores'`

export const KEYVALUE_IN = {
  IndexedDB: `${KEYVALUE}; export { openIdbRepository } from '@hashloom/store-idb'`,
  memory: `${KEYVALUE}; export { memoryRepository } from '@hashloom/blockstore'`,
}

/** Minified and gzipped, in bytes. */
export async function bundleSize(source: string, options?: BuildOptions): Promise<number> {
  return gzipSync(await bundleForBrowser(source, options), { level: 9 }).length
}

/** OrbitDB imports Node's `events` and `path`, which are left out here, so its figure is on the low side. */
function peerSize(peer: string, contents: string): Promise<number> {
  return bundleSize('', { stdin: { contents, resolveDir: npmPeer(peer) }, external: ['events', 'path', 'node:*'] })
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const sizes = {
    'importer, fixed chunker': await bundleSize(IMPORTER),
    'ipfs-unixfs-importer': await peerSize('importer', `export { importer } from 'ipfs-unixfs-importer'`),
    'keyvalue database in IndexedDB': await bundleSize(KEYVALUE_IN.IndexedDB),
    'keyvalue database in memory': await bundleSize(KEYVALUE_IN.memory),
    'OrbitDB alone': await peerSize('orbitdb', `export { createOrbitDB } from '@orbitdb/core'`),
    'OrbitDB with the Helia that it needs': await peerSize(
      'orbitdb',
      `export { createOrbitDB } from '@orbitdb/core'; export { createHelia } from 'helia'`,
    ),
    'createNode, with every part': await bundleSize(`export { createNode } from '@hashloom/node'`),
  }
  for (const [job, bytes] of Object.entries(sizes)) console.log(`${(bytes / 1000).toFixed(1).padStart(6)} kB  ${job}`)
}
