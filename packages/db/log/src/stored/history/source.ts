import { type Cipher, HashloomError, type Repository } from '@hashloom/interface'
import { Recent } from '@hashloom/tasks'
import type { Codec } from '../storage/format.ts'
import { type Location, locate } from '../storage/layout.ts'
import { NO_KEY } from '../storage/tables.ts'
import type { OpenCut, TableKey } from '../views.ts'
import type { Node } from './reach.ts'

/** Where a log is stored, the keys that open it, and what is cached of its committed entries, which never change. */
export class Source implements Location {
  readonly id: string
  readonly prefix: string
  readonly owner: string
  readonly repository: Repository
  /** For whole entries. */
  readonly cipher: Cipher | undefined
  /** The key that goes with `cipher`. It is set when the log is opened. */
  tableKey: TableKey = NO_KEY
  /** Whether its blocks are in the scope of its id. It is set when the log is opened. */
  private = false
  /** By the entry's hash. */
  readonly nodes: Recent<Node> = new Recent(2048)
  /** Identity hash → id. */
  readonly authors: Recent<string> = new Recent(512)
  /** The cut that was in force when the state was last read. */
  cut: OpenCut | undefined
  /** Set if compact rows can be read. */
  codec: Codec | undefined
  /** Whether OrbitDB cannot open the log. */
  hashloomOnly = false
  /** Set in a log that may be cut. */
  openCut: ((id: string) => Promise<OpenCut>) | undefined

  constructor(repository: Repository, id: string, cipher?: Cipher) {
    const { prefix, owner } = locate(id)
    this.id = id
    this.prefix = prefix
    this.owner = owner
    this.repository = repository
    this.cipher = cipher
  }

  /** Opens the cut that a state names, unless that is open. */
  follow(id: string): OpenCut | Promise<OpenCut> {
    if (id === this.cut?.id) return this.cut
    if (this.openCut) return this.openCut(id).then((cut) => (this.cut = cut))
    throw new HashloomError('ERR_UNSUPPORTED', `the history of ${this.id} is cut, and only its database can open it`)
  }
}
