export { listingOf } from './listing.ts'
