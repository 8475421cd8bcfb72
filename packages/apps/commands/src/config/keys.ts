export type KeyType =
  'boolean' | 'number' | 'string' | 'duration' | 'size' | 'list of strings' | 'string or list' | 'list' | 'map'

/** Every key that Hashloom reads. */
export const CONFIG_KEYS: Readonly<Record<string, readonly [type: KeyType, help: string]>> = {
  'Addresses.API': ['string or list', 'Where RPC listens'],
  'Addresses.Gateway': ['string or list', 'Where the gateway listens'],
  'Addresses.Pinning': ['string or list', 'Where the Pinning Service API listens; by default nowhere'],
  'Addresses.Swarm': ['list of strings', 'Where peers can dial this node'],
  'Addresses.Announce': ['list of strings', 'Told to peers in place of the addresses listened on'],
  'Addresses.AppendAnnounce': ['list of strings', 'Told to peers beside them'],
  'Addresses.NoAnnounce': ['list of strings', 'Addresses or ranges that are never told'],
  'API.AllowedHosts': ['list of strings', 'Names by which RPC may be called, beside localhost'],
  'API.Authorizations': ['map', 'By user: `AuthSecret` and `AllowedPaths`'],
  'API.HTTPHeaders': ['map', "Headers of RPC's answers, such as `Access-Control-Allow-Origin`"],
  'API.StallTimeout': ['duration', 'How long RPC waits for a client that neither sends nor reads'],
  'AutoNAT.ServiceMode': ['string', '`enabled` or `disabled`; by default enabled only under `--network=public`'],
  Bootstrap: ['list of strings', 'Peers that are dialled at start'],
  'Databases.Keep': ['list of strings', 'Addresses of databases and drives that a daemon fetches and replicates'],
  'Datastore.GCPeriod': ['duration', 'The pause between collections under `daemon --enable-gc`'],
  'Datastore.EnforceStorageMax': ['boolean', 'Hold the repository to `Datastore.StorageMax`'],
  'Datastore.LeaseTime': ['duration', 'With PostgreSQL: how long a silent daemon holds up collection; by default 1m'],
  'Datastore.Postgres': ['string', 'The URL of the database of a repository that several machines share'],
  'Datastore.S3': ['map', "The bucket of that repository's blocks: `Endpoint`, `Bucket` and so on"],
  'Datastore.StorageGCWatermark': [
    'number',
    'The percentage of the limit at which cached blocks start to go; by default 90',
  ],
  'Datastore.StorageMax': ['size', 'The room that `repo stat` reports, and the limit if that is enforced'],
  'Discovery.MDNS.Enabled': ['boolean', 'Find peers on the local network'],
  'DNS.Resolvers': [
    'map',
    'For DNSLink, by domain or `.`: `system`, the address of a DNS server, or a DNS over HTTPS URL',
  ],
  'Drive.DeviceName': ['string', "What a drive's history calls this machine; by default its host name"],
  'Drive.Mirrors': [
    'list',
    'The folders that the daemon syncs. Set by `drive share`, `drive join` and `drive mirrors`',
  ],
  'Drive.Prune': ['list', 'Standing rules for old versions. Set by `drive prune --always`'],
  'Experimental.FilestoreEnabled': ['boolean', 'Allow `add --nocopy` of files, and read what it added'],
  'Experimental.Libp2pStreamMounting': ['boolean', 'Allow the `p2p` commands'],
  'Experimental.UrlstoreEnabled': ['boolean', 'Allow `add --nocopy` of URLs, and read what it added'],
  'Filestore.Root': ['string', 'The folder that such files must lie in; by default the one that holds the repository'],
  'Gateway.AllowCodecConversion': ['boolean', 'Convert a block to the dag-json or dag-cbor that is asked for'],
  'Gateway.DeserializedResponses': ['boolean', 'Serve files and listings, and not only blocks and CARs'],
  'Gateway.DisableHTMLErrors': ['boolean', 'Give errors as plain text'],
  'Gateway.HTTPHeaders': ['map', "Headers of the gateway's answers"],
  'Gateway.NoDNSLink': ['boolean', "Do not look up a request's host"],
  'Gateway.NoFetch': ['boolean', 'Serve only what is stored'],
  'Gateway.PublicGateways': ['map', 'Settings by host name'],
  'Gateway.RootRedirect': ['string', 'Where `/` leads'],
  'Import.CidVersion': ['number', '0 or 1'],
  'Import.HashFunction': ['string', "As `add`'s `--hash`"],
  'Import.UnixFSChunker': ['string', "As `add`'s `--chunker`"],
  'Import.UnixFSDAGLayout': ['string', '`balanced` or `trickle`'],
  'Import.UnixFSDirectoryMaxLinks': ['number', 'A directory with more entries is sharded'],
  'Import.UnixFSFileMaxLinks': ['number', "The most links in a file's node"],
  'Import.UnixFSHAMTDirectoryMaxFanout': ['number', 'The slots in a shard'],
  'Import.UnixFSHAMTDirectorySizeEstimation': ['string', '`links`, `block` or `disabled`'],
  'Import.UnixFSHAMTDirectorySizeThreshold': ['size', 'A larger directory is sharded'],
  'Import.UnixFSRawLeaves': ['boolean', 'Store leaves as bare chunks'],
  'Ipns.MaxCacheTTL': ['duration', 'The longest that a resolved name is cached'],
  'Ipns.PublishFiles': ['string', 'The key under which a daemon publishes the root of `files` as it changes'],
  'Ipns.RecordLifetime': ['duration', 'How long a republished record is valid'],
  'Ipns.RepublishPeriod': ['duration', 'How often records are republished'],
  'Ipns.UsePubsub': ['boolean', 'Publish and resolve names over pubsub too'],
  'Keeper.Owners': [
    'list of strings',
    "Identity ids whose databases a daemon keeps on `db add-keeper`, or `*` for anybody's",
  ],
  'Keeper.Quota': ['size', 'The room that peers may fill in each database of a daemon'],
  'Peering.Peers': ['list', 'Peers that are redialled: `ID` and `Addrs`'],
  'Pinning.RemoteServices': ['map', 'Set by `pin remote service`'],
  'Provide.Enabled': ['boolean', 'Announce content, when routing is on'],
  'Provide.DHT.Interval': ['duration', 'The pause between announcements of the pinned roots'],
  'Pubsub.DisableSigning': ['boolean', 'Send and accept only unsigned messages'],
  'Routing.DelegatedRouters': ['list of strings', 'URLs of HTTP routers'],
  'Routing.Gateways': ['list of strings', 'URLs of trustless gateways to fetch blocks from'],
  'Routing.Type': ['string', '`none`, `delegated`, `dht`, `dhtclient`, `dhtserver`, `auto` or `autoclient`'],
  'Swarm.AddrFilters': ['list of strings', 'Ranges that are never dialled or accepted'],
  'Swarm.ConnMgr.HighWater': ['number', 'The most connections'],
  'Swarm.DisableNatPortMap': ['boolean', 'Do not use UPnP, even under `--network=public`'],
  'Swarm.DownloadRate': ['size', 'The most that is taken from peers and gateways in a second'],
  'Swarm.EnableNatPortMap': ['boolean', 'Use UPnP, even without `--network=public`'],
  'Swarm.RelayClient.IceServers': [
    'list',
    "For WebRTC, in place of the relays' STUN: `urls`, `username`, `credential`",
  ],
  'Swarm.RelayClient.StaticRelays': ['list of strings', 'Relays through which this node can be reached'],
  'Swarm.RelayService.Enabled': ['boolean', 'Relay for others, as `daemon --relay` does'],
  'Swarm.RelayService.StunPort': [
    'number',
    "A relay's UDP port for STUN, or 0 for none; by default that of its TCP port",
  ],
  'Swarm.Transports.Network.QUIC': ['boolean', 'Dial QUIC addresses; needs `@chainsafe/libp2p-quic`'],
  'Swarm.Transports.Network.WebRTC': ['boolean', 'Connect directly after meeting at a relay; on with `StaticRelays`'],
  'Swarm.Transports.Network.WebRTCDirect': ['boolean', 'Dial WebRTC-direct addresses'],
  'Swarm.UploadRate': ['size', 'The most that is sent to peers in a second'],
}

/** The key in its own spelling, if it is one that is read, lies under one, or is a section above one. */
export function knownKey(key: string): string | undefined {
  const parts = key.split('.')
  for (const known of Object.keys(CONFIG_KEYS)) {
    const names = known.split('.').slice(0, parts.length)
    if (names.every((name, index) => name.toLowerCase() === parts[index]!.toLowerCase())) {
      return [...names, ...parts.slice(names.length)].join('.')
    }
  }
  return undefined
}
