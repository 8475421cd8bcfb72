export { createHost, type Host } from './admin/host.ts'
