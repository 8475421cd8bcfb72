export { createRpcHandler, type RpcHandler, type RpcOptions } from './handler.ts'
