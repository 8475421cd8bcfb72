/**
 * The gateway as a listener for `node:http`, or as middleware.
 *
 * @module
 */

export { createGatewayListener, type GatewayListener, type ListenerOptions } from './node/listener.ts'
