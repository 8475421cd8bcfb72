import type { AutoNATComponents } from '@libp2p/autonat'
import { but } from '../but.ts'
import type { PresetOptions } from '../options.ts'

/** The services of AutoNAT and UPnP, each loaded only if it is on. */
export async function natServices({ autoNat, upnp }: Pick<PresetOptions, 'autoNat' | 'upnp'>): Promise<object> {
  return {
    ...(autoNat && { autoNat: await dialBack() }),
    // A router's word for its public address is checked by peers, where they can be asked.
    ...(upnp && { upnp: (await import('@libp2p/upnp-nat')).uPnPNAT({ autoConfirmAddress: !autoNat }) }),
  }
}

async function dialBack(): Promise<(components: AutoNATComponents) => unknown> {
  const { autoNAT } = await import('@libp2p/autonat')
  return (components) => {
    const { connectionManager } = components
    // Unless it is forced, a dial back gets the connection that the question came on. The service then reports a
    // failure, and closes that connection.
    const openConnection: typeof connectionManager.openConnection = (target, options) =>
      connectionManager.openConnection(target, { ...options, force: !Array.isArray(target) })
    return autoNAT()(but(components, { connectionManager: but(connectionManager, { openConnection }) }))
  }
}
