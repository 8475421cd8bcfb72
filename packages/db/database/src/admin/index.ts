/**
 * Looking after databases: export to a CAR and import from one, and finding and repairing damaged indexes.
 *
 * @module
 */

export { type CheckOptions, checkDatabases, type DatabaseProblem } from './check.ts'
export { type ExportOptions, exportDatabase } from './export.ts'
export { holdStored } from './hold.ts'
export { type ImportOptions, importDatabase } from './import.ts'
