import type { RequestListener } from 'node:http'
import type { Environment } from '../context.ts'

/** The daemon's gateway, from the `Gateway` section. */
export async function gatewayListener(_environment: Environment): Promise<RequestListener> {
  return (_request, response) => void response.writeHead(501).end()
}
