/**
 * Stores the rows of a database's log and index in about a quarter of the space. Give it to `createDatabases` as
 * `rowFormat`; a node does so itself.
 *
 * @module
 */

import type { RowFormat } from '../api.ts'
import { compactCodec } from './codec.ts'

/** The compact format of rows. It is used for databases that OrbitDB cannot open. */
export const compactRows: RowFormat = { format: 'compact', ...compactCodec }
