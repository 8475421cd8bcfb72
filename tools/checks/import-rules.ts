// Who may import whom. docs/architecture.md gives the reasons.
import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import { entryPoints, installedWith, type Package } from './packages.ts'
import { sourceFacts } from './source-facts.ts'

const BELOW: Record<string, readonly string[]> = {
  core: [],
  storage: ['core'],
  files: ['core', 'storage'],
  db: ['core', 'storage'],
  net: ['core', 'storage', 'files', 'db'],
  apps: ['core', 'storage', 'files', 'db', 'net'],
}
/** Stores, networks and access controllers. A package below `apps` is handed one instead. */
const CONCRETE = ['store-disk', 'store-idb', 'store-postgres', 'store-s3', 'libp2p', 'kubo', 'access']
export const NODE_ONLY: readonly string[] = [
  'file-lock',
  'filestore',
  'store-disk',
  'store-postgres',
  'storage-limit',
  'leveldb',
  'blob-store',
  'tunnels',
  'migrate',
  'metrics',
  'console',
  'pinning-server',
  'commands',
  'cli',
  'rpc',
  'webdav',
  'fuse',
]
const PEERS = /^(helia|@orbitdb\/.*|ipfs-unixfs.*|kubo.*)$/

const isNodePath = (path: string): boolean => /^src\/node(\/|\.ts$)/.test(path)

/** An export path that leads to Node's files and to nothing else. */
function isNodeEntry(other: Package, specifier: string): boolean {
  const source = entryPoints(other).find((entry) => entry.specifier === specifier)?.source
  const target = JSON.stringify(other.manifest.exports?.[`.${specifier.slice(other.manifest.name.length)}`])
  return source !== undefined && isNodePath(source) && target.split('hashloom-source').length === 2
}

/** The rules that the source of one package breaks, given as path and text. */
export function brokenRules(own: Package, all: readonly Package[], files: ReadonlyMap<string, string>): string[] {
  const declared = Object.keys(installedWith(own.manifest))
  const problems: string[] = []
  for (const [path, text] of files) {
    const report = (problem: string): number => problems.push(`packages/${own.layer}/${own.name}/${path}: ${problem}`)
    const { imports, nodeGlobals, state } = sourceFacts(path, text)
    const onNode = NODE_ONLY.includes(own.name) || isNodePath(path)
    for (const name of state) report(`${name} is module-level state`)
    if (!onNode) for (const name of nodeGlobals) report(`uses ${name}, which a browser lacks`)

    for (const { specifier, typeOnly } of imports) {
      const forbid = (why: string): number => report(`imports ${specifier}, ${why}`)
      const portable = !onNode && !typeOnly
      if (specifier.startsWith('#')) continue
      if (specifier.startsWith('.')) {
        const target = posix.join(posix.dirname(path), specifier)
        if (target.startsWith('..')) forbid('which is outside the package')
        else if (portable && isNodePath(target)) forbid('which is for Node only')
        continue
      }
      if (specifier.startsWith('node:')) {
        if (!onNode) forbid('which a browser lacks')
        continue
      }
      const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
      if (PEERS.test(name)) forbid('which is a peer to test against')
      else if (!declared.includes(name) && name !== own.manifest.name) {
        forbid(isBuiltin(name) ? 'without "node:"' : 'which its package does not declare')
      }
      const other = all.find(({ manifest }) => manifest.name === name)
      if (other === undefined || other === own) continue
      if (other.layer !== own.layer && !BELOW[own.layer]?.includes(other.layer)) {
        forbid(`but ${own.layer} may not import ${other.layer}`)
      }
      if (own.layer !== 'apps' && CONCRETE.includes(other.name)) forbid('but has to be handed such a part')
      if (portable && (NODE_ONLY.includes(other.name) || isNodeEntry(other, specifier)))
        forbid('which is for Node only')
    }
  }
  return problems
}
