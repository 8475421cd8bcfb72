import { HashloomError } from '@hashloom/interface'
import { type ConfigTree, setValueAt, valueAt } from './config.ts'
import { defaultConfig } from './defaults.ts'

interface Profile {
  readonly summary: string
  /** The keys to set, given the present configuration. */
  values(tree: ConfigTree): Readonly<Record<string, unknown>>
}

/** The ranges that IANA reserves for private or special use. */
const UNROUTABLE = [
  ...['10.0.0.0/8', '100.64.0.0/10', '169.254.0.0/16', '172.16.0.0/12', '192.0.0.0/24', '192.0.2.0/24'],
  ...['192.168.0.0/16', '198.18.0.0/15', '198.51.100.0/24', '203.0.113.0/24', '240.0.0.0/4'],
  ...['100::/64', '2001:2::/48', '2001:db8::/32', 'fc00::/7', 'fe80::/10'],
].map((range) => `/ip${range.includes(':') ? 6 : 4}/${range.replace('/', '/ipcidr/')}`)

function filters(tree: ConfigTree, added: readonly string[]): Record<string, string[]> {
  const others = (key: string): string[] =>
    ((valueAt(tree, key) ?? []) as string[]).filter((each) => !UNROUTABLE.includes(each))
  return Object.fromEntries(
    ['Addresses.NoAnnounce', 'Swarm.AddrFilters'].map((key) => [key, [...others(key), ...added]]),
  )
}

function unixfs(summary: string, modern: boolean): Profile {
  return {
    summary,
    values: () => ({
      'Import.CidVersion': modern ? 1 : 0,
      'Import.UnixFSRawLeaves': modern,
      'Import.UnixFSChunker': modern ? 'size-1048576' : 'size-262144',
      'Import.HashFunction': 'sha2-256',
      'Import.UnixFSFileMaxLinks': modern ? 1024 : 174,
      'Import.UnixFSDirectoryMaxLinks': 0,
      'Import.UnixFSHAMTDirectoryMaxFanout': 256,
      'Import.UnixFSHAMTDirectorySizeThreshold': '256KiB',
      'Import.UnixFSHAMTDirectorySizeEstimation': modern ? 'block' : 'links',
      'Import.UnixFSDAGLayout': 'balanced',
    }),
  }
}

const ANY_PORT = '/ip4/127.0.0.1/tcp/0'

export const PROFILES: Readonly<Record<string, Profile>> = {
  'unixfs-v0-2015': unixfs('Import as by default: version 0 CIDs and leaves of 256 KiB', false),
  'legacy-cid-v0': unixfs('The same as unixfs-v0-2015', false),
  'unixfs-v1-2025': unixfs('Import with version 1 CIDs and raw leaves of 1 MiB', true),
  test: {
    summary: 'Listen on free loopback ports and know no peer',
    values: () => ({
      'Addresses.API': ANY_PORT,
      'Addresses.Gateway': ANY_PORT,
      'Addresses.Swarm': [ANY_PORT],
      Bootstrap: [],
      'Discovery.MDNS.Enabled': false,
      'DNS.Resolvers': {},
      'Routing.DelegatedRouters': [],
      'Swarm.DisableNatPortMap': true,
    }),
  },
  'default-networking': {
    summary: 'Listen on the default addresses again',
    values: () => ({ Addresses: defaultConfig().Addresses, 'Swarm.DisableNatPortMap': false }),
  },
  server: {
    summary: 'Never dial or announce private addresses, nor use UPnP',
    values: (tree) => ({
      ...filters(tree, UNROUTABLE),
      'Discovery.MDNS.Enabled': false,
      'Swarm.DisableNatPortMap': true,
    }),
  },
  'local-discovery': {
    summary: 'Find peers on the local network',
    values: (tree) => ({ ...filters(tree, []), 'Discovery.MDNS.Enabled': true, 'Swarm.DisableNatPortMap': false }),
  },
  'announce-on': { summary: 'Announce content, when routing is on', values: () => ({ 'Provide.Enabled': true }) },
  'announce-off': { summary: 'Announce no content', values: () => ({ 'Provide.Enabled': false }) },
}

export function applyProfile(tree: ConfigTree, name: string): void {
  if (!Object.hasOwn(PROFILES, name)) {
    throw new HashloomError('ERR_INVALID', `${name} is not a profile; there are ${Object.keys(PROFILES).join(', ')}`)
  }
  for (const [key, value] of Object.entries(PROFILES[name]!.values(tree))) setValueAt(tree, key, value)
}
