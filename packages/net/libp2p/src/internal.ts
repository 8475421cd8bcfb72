export { namedPeer } from './peering.ts'
export { PUBLIC_NETWORK } from './public.ts'
