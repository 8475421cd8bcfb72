/**
 * Cards, by which a device is admitted to a database with members, and the texts and signatures that go with them.
 *
 * @module
 */

export { type Card, formatCard, readCard } from './card.ts'
export { deviceKeys } from './device.ts'
export { statement, verifyDevice, verifyRoot } from './signatures.ts'
export { formatText, parseText, type TextKind } from './text.ts'
