import { HashloomError, type Network } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import type { Libp2pNetwork, PeerDetails } from '@hashloom/libp2p'
import type { CommandContext } from '../context.ts'
import { escapeControls, lines } from '../text.ts'

type Context = Pick<CommandContext, 'node'>

export async function networkOf({ node }: Context): Promise<Network> {
  const { network } = await node()
  if (network === undefined) {
    throw new HashloomError(
      'ERR_OFFLINE',
      "this command must be run in online mode. Try running 'hashloom daemon' first",
    )
  }
  return network
}

export function isLibp2p(network: Network | undefined): network is Libp2pNetwork {
  return network !== undefined && 'libp2p' in network
}

export async function libp2pOf(context: Context): Promise<Libp2pNetwork> {
  const network = await networkOf(context)
  if (!isLibp2p(network)) throw new HashloomError('ERR_UNSUPPORTED', 'this command needs a node on libp2p')
  return network
}

/** Connects to a peer that is named by its id or by an address, and resolves to its id. */
export function reach(network: Network, target: string, signal: AbortSignal): Promise<string> {
  return network.connect(target.startsWith('/') ? target : `/p2p/${formatPeerId(target)}`, { signal })
}

/** Go writes an empty list as null. */
export function orNull<T>(list: readonly T[]): readonly T[] | null {
  return list.length === 0 ? null : list
}

export interface Strings {
  readonly Strings: readonly string[] | null
}

export function stringsText({ Strings }: Strings): string {
  return lines(Strings?.map(escapeControls))
}

export interface IdValue {
  readonly ID: string
  readonly PublicKey: string
  readonly Addresses: readonly string[] | null
  readonly AgentVersion: string
  readonly Protocols: readonly string[] | null
}

export function idValue({ id, publicKey, addresses, agent, protocols }: PeerDetails): IdValue {
  return {
    ID: id,
    PublicKey: Buffer.from(publicKey ?? []).toString('base64'),
    Addresses: orNull(addresses.map((address) => `${address}/p2p/${id}`)),
    AgentVersion: agent ?? '',
    Protocols: orNull(protocols),
  }
}
