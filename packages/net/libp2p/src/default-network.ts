// Apart from `createNetwork`, whose types name a library that need not be installed.
import type { NetworkFactory } from '@hashloom/interface'
import type { ServiceMap } from '@libp2p/interface'
import { loadWebRtc } from '#platform'
import type { Libp2pNetwork } from './attach.ts'
import { createNetwork } from './network.ts'
import type { OwnNodeOptions, PresetOptions, PresetServices } from './options.ts'

/** The `network` of a node. With no options it listens on loopback and dials nobody. */
export function libp2pNetwork<Services extends ServiceMap = PresetServices>(
  options: PresetOptions<Services> | OwnNodeOptions<Services> = {},
): NetworkFactory<Libp2pNetwork<Services>> {
  return createNetwork(options, loadWebRtc)
}
