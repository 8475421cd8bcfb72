/**
 * React hooks that follow a database: a live query, a count, a record, its members and the status of its sync. Each
 * gives undefined while it loads, and on the server, and throws a failure to the nearest error boundary.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 * import { useLiveQuery } from '@hashloom/react'
 *
 * const node = await createNode()
 * const issues = await node.collection('issues', { indexes: { status: 'status' } })
 *
 * export function OpenIssues() {
 *   const items = useLiveQuery(issues, 'status', { eq: 'open', limit: 25 })
 *   return items?.map(({ value }) => value.title).join(', ') ?? 'Loading'
 * }
 * await node.close()
 * ```
 *
 * @module
 */

export { useCount, useLive, useLiveQuery, useRecord } from './queries.ts'
export { useMembers, useSyncStatus, type Watchable } from './status.ts'
