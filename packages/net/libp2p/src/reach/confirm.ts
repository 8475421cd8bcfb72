interface OwnAddress {
  readonly type: string
  readonly verified: boolean
  /** Zero until somebody has tried to dial it. */
  readonly expires: number
}

/**
 * libp2p tells nobody of a public address that it listens on until peers have confirmed it. With this service one
 * counts as confirmed until AutoNAT finds that it cannot be dialled.
 */
export function confirmListeners(components: object): object {
  const { addressManager } = components as { addressManager: { getAddressesWithMetadata(): OwnAddress[] } }
  const list = addressManager.getAddressesWithMetadata.bind(addressManager)
  addressManager.getAddressesWithMetadata = () =>
    list().map((each) => (each.type === 'transport' && each.expires === 0 ? { ...each, verified: true } : each))
  return {}
}
