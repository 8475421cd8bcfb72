import type { ConfigTree } from './config.ts'

/** Listeners bind loopback and no other host is named. `null` leaves the choice to the part that reads the key. */
export function defaultConfig(): ConfigTree {
  return {
    Addresses: {
      Swarm: ['/ip4/127.0.0.1/tcp/4001'],
      Announce: [],
      AppendAnnounce: [],
      NoAnnounce: [],
      API: '/ip4/127.0.0.1/tcp/5001',
      Gateway: '/ip4/127.0.0.1/tcp/8080',
    },
    API: { HTTPHeaders: {}, Authorizations: null },
    Bootstrap: [],
    Discovery: { MDNS: { Enabled: false } },
    DNS: { Resolvers: {} },
    Gateway: {
      HTTPHeaders: {},
      RootRedirect: '',
      NoFetch: false,
      NoDNSLink: false,
      DeserializedResponses: null,
      DisableHTMLErrors: null,
      PublicGateways: null,
    },
    Import: {
      CidVersion: null,
      UnixFSRawLeaves: null,
      UnixFSChunker: null,
      HashFunction: null,
      UnixFSFileMaxLinks: null,
      UnixFSDirectoryMaxLinks: null,
      UnixFSHAMTDirectoryMaxFanout: null,
      UnixFSHAMTDirectorySizeThreshold: null,
      UnixFSHAMTDirectorySizeEstimation: null,
      UnixFSDAGLayout: null,
    },
    Ipns: { RepublishPeriod: '', RecordLifetime: '', UsePubsub: null },
    Peering: { Peers: null },
    Pinning: { RemoteServices: {} },
    Routing: { Type: null, DelegatedRouters: [] },
    Swarm: { AddrFilters: null, RelayClient: {}, RelayService: {}, ConnMgr: {} },
  }
}
