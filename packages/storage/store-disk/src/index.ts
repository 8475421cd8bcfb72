export { type DiskOptions, openDiskRepository } from './open.ts'
