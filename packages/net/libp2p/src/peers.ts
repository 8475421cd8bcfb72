/**
 * Peers' addresses, for a program that edits its lists of them without loading a libp2p node.
 *
 * @module
 */

export { namedPeer } from './addresses.ts'
export { PUBLIC_NETWORK } from './public.ts'
