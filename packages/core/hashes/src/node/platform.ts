import { hash } from 'node:crypto'
import type { HashFunction } from '../platform.ts'

export const sha256: HashFunction = (bytes) => hash('sha256', bytes, 'buffer')
export const sha512: HashFunction = (bytes) => hash('sha512', bytes, 'buffer')
export const sha3: HashFunction = (bytes) => hash('sha3-256', bytes, 'buffer')
