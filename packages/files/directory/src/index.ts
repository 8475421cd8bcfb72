export { buildDirectory, type DirectoryEntry } from './build.ts'
export { createDirectory, type Directory, type EntriesOptions, openDirectory } from './directory.ts'
export { type Listing, listingOf } from './listing.ts'
