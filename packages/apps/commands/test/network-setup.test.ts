import { PUBLIC_NETWORK } from '@hashloom/libp2p/peers'
import { expect, test } from 'vitest'
import { memoryConfig } from '../src/internal.ts'
import { type NetworkFlags, presetOptions } from '../src/setup/network.ts'

// These options are only looked at. None is started.
const options = (tree: Record<string, unknown>, flags: NetworkFlags = {}) => presetOptions(memoryConfig(tree), flags)
const PEER = '12D3KooWBL6okUwoqZc5mkHisxQHgLHkVeEuKuDaXLMwArG5F24z'
const KUBO_DEFAULTS = { Bootstrap: ['auto'], Routing: { Type: 'auto', DelegatedRouters: ['auto'] } }

test('rates are sizes, UPnP needs more than what Kubo writes, and WebRTC comes with static relays', () => {
  const relays = { RelayClient: { StaticRelays: ['/ip4/127.0.0.1/tcp/1/p2p/id'] } }
  expect(
    options({ Swarm: { UploadRate: '500kB', DownloadRate: '2MiB/s', DisableNatPortMap: false, ...relays } }),
  ).toMatchObject({
    uploadRate: 500_000,
    downloadRate: 2 << 20,
    upnp: undefined,
    webRtc: 'auto',
  })
  expect(
    options({ Swarm: { UploadRate: 0, EnableNatPortMap: true, AddrFilters: ['/ip4/10.0.0.0/ipcidr/8'], ...relays } }),
  ).toMatchObject({
    uploadRate: undefined,
    upnp: true,
    webRtc: false,
  })
  for (const UploadRate of ['fast', '1kB', -1])
    expect(() => options({ Swarm: { UploadRate } })).toThrow('Swarm.UploadRate takes')
})

test('without --network=public no host is named, even by "auto"', () => {
  const nobody = { network: 'private', bootstrap: [], routers: [], gateways: [], peers: [], relays: [], mdns: false }
  expect(options({})).toMatchObject({ ...nobody, dht: false, listen: ['/ip4/127.0.0.1/tcp/4001'], ephemeral: false })
  expect(options(KUBO_DEFAULTS)).toMatchObject(nobody)
})

test('with it, the public hosts fill in what the configuration leaves open', () => {
  for (const tree of [{}, KUBO_DEFAULTS])
    expect(options(tree, { public: true })).toMatchObject({ ...PUBLIC_NETWORK, dht: true })
  const own = `/ip4/127.0.0.1/tcp/1/p2p/${PEER}`
  expect(options({ Bootstrap: [own] }, { public: true, routing: 'dhtclient', listen: [] })).toMatchObject({
    bootstrap: [own],
    dht: 'client',
    routers: [],
    gateways: [],
    listen: [],
    ephemeral: true,
  })
})

test('peering, relaying and routing are read as Kubo writes them', () => {
  const tree = { Peering: { Peers: [{ ID: PEER, Addrs: ['/ip4/127.0.0.1/tcp/1'] }, { ID: PEER }] } }
  expect(options(tree, { relay: true })).toMatchObject({
    peers: [`/ip4/127.0.0.1/tcp/1/p2p/${PEER}`, `/p2p/${PEER}`],
    listen: ['/ip4/127.0.0.1/tcp/4001', '/ip4/127.0.0.1/tcp/4002/ws'],
    relayServer: true,
  })
  expect(() => options({ Peering: { Peers: [PEER] } })).toThrow(/each of Peering.Peers/)
  expect(() => options({}, { routing: 'custom' })).toThrow(/unrecognized routing option: "custom"/)
})
