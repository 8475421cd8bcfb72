export { createGateway, type Gateway } from './gateway.ts'
export type { GatewayOptions, GatewaySource, HostOptions, NameResolver } from './options.ts'
