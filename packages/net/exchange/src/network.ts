import {
  type BlockBroker,
  HashloomError,
  type Network,
  type NetworkFactory,
  type PubSub,
  type Routing,
} from '@hashloom/interface'
import { combineRouting } from './combine.ts'
import { isLocalHost } from './http/addresses.ts'
import { delegatedRouting } from './http/delegated.ts'
import { gatewayBroker, type RoutedGatewaysOptions, routedGateways } from './http/gateway.ts'
import { baseUrl } from './http/request.ts'

/** Where blocks and records are sought without a connection to any peer. */
export interface HttpNetworkOptions extends RoutedGatewaysOptions {
  /** The URLs of trustless gateways, which are asked for any block. */
  readonly gateways?: readonly (string | URL)[] | undefined
  /** Delegated routers, as URLs or your own. The providers that they name are asked over HTTP. */
  readonly routers?: readonly (string | URL | Routing)[] | undefined
  /** Your own. */
  readonly brokers?: readonly BlockBroker[] | undefined
}

export interface HttpParts {
  readonly brokers: BlockBroker[]
  readonly routing: Routing | undefined
}

/** The brokers and the routing for these options. `allowLocal` is on by default if every router is itself local. */
export function httpParts({ gateways = [], routers = [], brokers = [], ...options }: HttpNetworkOptions): HttpParts {
  for (const [name, list] of Object.entries({ gateways, routers, brokers })) {
    if (!Array.isArray(list)) throw new HashloomError('ERR_INVALID', `${name} must be an array`)
  }
  const isUrl = (router: unknown): router is string | URL => typeof router === 'string' || router instanceof URL
  const { fetch } = options
  const routing = combineRouting(
    routers.map((router) => (isUrl(router) ? delegatedRouting(router, { fetch }) : router)),
  )
  const allowLocal =
    options.allowLocal ?? routers.every((router) => isUrl(router) && isLocalHost(new URL(baseUrl(router)).hostname))
  return {
    routing,
    brokers: [
      ...brokers,
      ...gateways.map((url) => gatewayBroker(url, { fetch })),
      ...(routing === undefined ? [] : [routedGateways(routing, { allowLocal, fetch })]),
    ],
  }
}

/**
 * A network with no connections of its own: it fetches through gateways, routers and your brokers, and serves nothing.
 * With `pubsub`, which stays yours to close, databases replicate too.
 */
export function httpNetwork(
  options: HttpNetworkOptions & { readonly pubsub?: PubSub | undefined } = {},
): NetworkFactory {
  const parts = httpParts(options)
  const network: Network = {
    ...parts,
    id: options.pubsub?.id ?? '',
    addresses: [],
    pubsub: options.pubsub,
    async connect(address) {
      throw new HashloomError('ERR_UNSUPPORTED', `cannot dial ${address} over HTTP: use libp2pNetwork()`)
    },
    async disconnect() {},
    peers: () => [],
    onPeer: () => () => {},
    async close() {},
  }
  return { start: async () => network }
}
