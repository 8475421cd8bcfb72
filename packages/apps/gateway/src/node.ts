export { createGatewayListener, type GatewayListener, type ListenerOptions } from './node/listener.ts'
