import type { Range } from '@hashloom/encrypted-file'
import type { Attachment, AttachmentOptions } from '@hashloom/encrypted-file/attachment'
import type { Content } from '@hashloom/importer'
import type { WithMembers as Membered } from '@hashloom/members'
import type { Enlisting } from './keeper.ts'

/** `db.attachments`: encrypted files that belong to a database, and are given to its members alone. */
export interface Attachments {
  /**
   * Encrypts and stores content. Put the result anywhere in a record: the content is then kept as long as the record is.
   * One that is in no record after a week is left to collection.
   */
  add(content: Content, options?: AttachmentOptions): Promise<Attachment>
  /** The content, or a range of it. Only the blocks that hold the range are fetched, from members or keepers. */
  read(attachment: Attachment, range?: Range): AsyncGenerator<Uint8Array, void>
}

/** What a node's handle of a database with members has beyond the others. */
export interface WithMembers extends Membered {
  /** Who belongs to the database, and the means to change that. */
  readonly members: Membered['members'] & Enlisting
  /** Files that are too large for a record. */
  readonly attachments: Attachments
}
