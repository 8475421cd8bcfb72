import { type Effect, messageOf, type Operation } from '@hashloom/interface'

type PathStep = PropertyKey | { readonly key: PropertyKey }

interface Issue {
  /** What is wrong, for the user. */
  readonly message: string
  /** Where in the value. */
  readonly path?: readonly PathStep[] | undefined
}

type Validated = { readonly issues?: readonly Issue[] | undefined }

/** A Standard Schema (standardschema.dev), as zod, valibot and ArkType make them. It checks, and changes nothing. */
export interface Schema<Value = unknown> {
  /** The member by which the standard recognises a schema. */
  readonly '~standard': {
    readonly version: 1
    readonly validate: (value: unknown) => Validated | Promise<Validated>
    readonly types?: { readonly input: Value } | undefined
  }
}

/** Resolves to what is wrong with the value that an operation writes, if anything. */
export type Validator = (operation: Operation) => Promise<string | undefined>

export function validatorOf(schema: Schema, effectOf: (operation: Operation) => Effect | undefined): Validator {
  return async (operation) => {
    const effect = effectOf(operation)
    if (effect === undefined || !('value' in effect)) return undefined
    try {
      const { issues } = await schema['~standard'].validate(effect.value)
      return issues?.slice(0, 5).map(describe).join('; ')
    } catch (error) {
      return messageOf(error)
    }
  }
}

function describe({ message, path = [] }: Issue): string {
  const steps = path.map((step) => String(typeof step === 'object' ? step.key : step))
  return `${['value', ...steps].join('.')}: ${message}`
}
