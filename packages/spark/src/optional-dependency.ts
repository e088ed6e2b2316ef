import { ResourceError } from '@twinframe/core/errors'
import { describeCause } from '@twinframe/core/schema/misfit'

/** Loads a package that only users of Spark install, whichever module system it comes through. */
export const loadOptional = async <Module>(name: string, load: () => Promise<Module>): Promise<Module> => {
  try {
    const loaded = await load()
    return (loaded as { default?: Module }).default ?? loaded
  } catch (cause) {
    throw new ResourceError(
      `twinframe/spark could not load ${name} (${describeCause(cause).split('\n')[0]}). ` +
        `Install what it needs with: npm install @grpc/grpc-js protobufjs@7 esbuild`,
      { cause },
    )
  }
}
