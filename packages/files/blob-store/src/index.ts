export { type BlobInfo, type BlobKey, type BlobStore, type BlobStoreOptions, createBlobStore } from './blob-store.ts'
