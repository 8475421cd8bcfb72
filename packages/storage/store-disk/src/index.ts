export { type DiskOptions, openDiskRepository } from './repository.ts'
