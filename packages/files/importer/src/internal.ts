// The importer's engine, for an editor that must make the same blocks from parts of an earlier file.
export { BlockQueue } from './block-queue.ts'
export { openContent } from './content.ts'
export { FileBuilder } from './file-builder.ts'
export { feed } from './import-file.ts'
export { leafLength } from './leaf.ts'
export { toMetadata } from './metadata.ts'
