export type { Written } from './node/disk-writer.ts'
export { type SaveOptions, saveTar, saveTree } from './node/save.ts'
