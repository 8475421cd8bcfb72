/**
 * What lets a node invite, join, link devices and find the peers of its databases again. `createNode` sets it up: see
 * Sharing for its use.
 *
 * @module
 */

export type { BecomeOptions, Device, Devices, PeersOptions } from '../devices/devices.ts'
export type { Fetched } from '../devices/follow.ts'
export { describeInvitation, invitationAddress, invitationId } from './describe.ts'
export { chooseHistory } from './history.ts'
export type { Held, JoiningHost } from './host.ts'
export type { Joined } from './join.ts'
export type { JoinRequestOptions, JoinStatus } from './seek.ts'
export { createJoining, type Joining, type Joins } from './service.ts'
