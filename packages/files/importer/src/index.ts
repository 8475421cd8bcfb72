/**
 * Turns bytes, streams and folders into the UnixFS blocks that Kubo makes. It writes to anything with `putMany`.
 *
 * @example
 * ```js
 * import { importEntries, importFile } from '@hashloom/importer'
 *
 * const stored = []
 * const blocks = { putMany: async (batch) => void stored.push(...batch) }
 *
 * const { cid } = await importFile(blocks, 'hello world\n')
 * console.log(String(cid)) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 *
 * const paths = []
 * for await (const { path } of importEntries(blocks, [{ path: 'site/index.html', content: '<p>hi' }])) paths.push(path)
 * console.log(paths.join(', ')) // => site/index.html, site
 * ```
 *
 * @module
 */

export { assembleFile, type FileAssembly } from './assemble.ts'
export { type Bytes, type Content, contentBytes } from './content.ts'
export { createProfile, type ProfileOptions } from './create-profile.ts'
export type { Leaf } from './file-builder.ts'
export { type ImportEntries, type ImportEntriesOptions, type ImportEntry, importEntries } from './import-entries.ts'
export {
  type Imported,
  type ImportFileOptions,
  type ImportOptions,
  importFile,
  type Progress,
} from './import-file.ts'
export { leafLength } from './leaf.ts'
export { type MetadataOptions, toMetadata } from './metadata.ts'
export { defaultProfile, type ProfileName } from './profiles.ts'
export { blockStage, chunkStage, importStage } from './stages.ts'
export { droppedEntries, fileEntries, urlEntry, type WebSourceOptions } from './web-sources.ts'
export { createWriter, type DirectoryWriter, type FileWriter, type Writer, type WriterOptions } from './writer.ts'
