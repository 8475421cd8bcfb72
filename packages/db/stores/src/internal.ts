export { matchesField } from './indexes/query.ts'
