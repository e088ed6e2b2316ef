import { arrayEngine } from 'twinframe/testkit'

/** The array engine with some of its primitives replaced. */
export const faulty = primitives => ({ ...arrayEngine, name: 'faulty', ...primitives })

/** An engine that passes each row from one primitive, as a user's value, through a function. */
export const distorting = (primitive, distort) =>
  faulty({
    [primitive]: (rows, operation) => {
      const { schema, origin } = operation
      const fn = { apply: distort, parameters: [schema], result: schema, origin }
      return arrayEngine.map(arrayEngine[primitive](rows, operation), { schema, origin, fn })
    },
  })

export const failureOf = check =>
  check.then(
    () => Promise.reject(new Error('The check passed.')),
    failure => failure,
  )
