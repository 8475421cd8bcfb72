import type { SignatureCheck } from '../secp256k1/curve.ts'
import { type Binding, compactSignature } from './binding.ts'

/** Checks in memory that threads share. Each thread claims the next one that nobody has. */
export interface SharedBatch {
  /** One element: the index of the next check to claim. */
  readonly cursor: Int32Array
  readonly answers: Uint8Array
  /** For each check: R and S (64 bytes), the digest (32), the uncompressed key (65). */
  readonly records: Uint8Array
}

export const UNANSWERED = 0
export const VALID = 1
const INVALID = 2
const RECORD = 161

export function shareBatch(binding: Binding, checks: readonly SignatureCheck[]): SharedBatch {
  const memory = new SharedArrayBuffer(4 + checks.length * (1 + RECORD))
  const answers = new Uint8Array(memory, 4, checks.length)
  const records = new Uint8Array(memory, 4 + checks.length)
  // Decompressing a key is a tenth of a check, and a batch has few writers.
  const points = new Map<Uint8Array, Uint8Array | undefined>()
  checks.forEach(({ publicKey, digest, signature }, index) => {
    if (!points.has(publicKey)) points.set(publicKey, decompress(binding, publicKey))
    const point = points.get(publicKey)
    const compact = compactSignature(binding, signature)
    if (point && compact && digest.length === 32) {
      records.set(compact, index * RECORD)
      records.set(digest, index * RECORD + 64)
      records.set(point, index * RECORD + 96)
    } else answers[index] = INVALID
  })
  return { cursor: new Int32Array(memory, 0, 1), answers, records }
}

function decompress(binding: Binding, publicKey: Uint8Array): Uint8Array | undefined {
  try {
    return publicKey.length === 33 ? binding.publicKeyConvert(publicKey, false) : undefined
  } catch {
    return undefined
  }
}

/** Answers up to `limit` checks, and returns false once all are claimed. `WORKER_SOURCE` is its twin. */
export function answerSome(binding: Binding, { cursor, answers, records }: SharedBatch, limit: number): boolean {
  const record = new Uint8Array(RECORD)
  const parts = [record.subarray(0, 64), record.subarray(64, 96), record.subarray(96)] as const
  for (let count = 0; count < limit; count++) {
    const index = Atomics.add(cursor, 0, 1)
    if (index >= answers.length) return false
    if (answers[index] !== UNANSWERED) continue
    record.set(records.subarray(index * RECORD, (index + 1) * RECORD))
    let valid = false
    try {
      valid = binding.ecdsaVerify(...parts)
    } catch {
      // R or S is out of range.
    }
    Atomics.store(answers, index, valid ? VALID : INVALID)
  }
  return true
}

/** The elements of a thread's state, which it shares with its owner. */
export const STOP = 0
export const BUSY = 1

/**
 * A string, so that the thread needs no file of its own, which a bundler would lose. It enters the addon only while it
 * is marked busy and has not been told to stop.
 */
export const WORKER_SOURCE: string = `
const { parentPort, workerData: { path, state } } = require('node:worker_threads')
const record = new Uint8Array(${RECORD})
const parts = [record.subarray(0, 64), record.subarray(64, 96), record.subarray(96)]
let binding
parentPort.on('message', ({ cursor, answers, records }) => {
  Atomics.store(state, ${BUSY}, 1)
  try {
    if (!Atomics.load(state, ${STOP})) binding ??= require(path)
    for (let index; !Atomics.load(state, ${STOP}) && (index = Atomics.add(cursor, 0, 1)) < answers.length; ) {
      if (answers[index] !== ${UNANSWERED}) continue
      record.set(records.subarray(index * ${RECORD}, (index + 1) * ${RECORD}))
      let valid = false
      try { valid = binding.ecdsaVerify(...parts) } catch {}
      Atomics.store(answers, index, valid ? ${VALID} : ${INVALID})
    }
  } finally {
    Atomics.store(state, ${BUSY}, 0)
    Atomics.notify(state, ${BUSY})
  }
})`
