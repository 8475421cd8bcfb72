export { uselessRules } from './ignore.ts'
