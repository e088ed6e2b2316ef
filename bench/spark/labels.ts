import * as t from 'io-ts'
import { count, definePipeline, int } from 'twinframe'

/** Every row passes through a plain function, and all that it returns is used. */
export default definePipeline({
  inputs: { sales: t.type({ id: int, product: t.string, units: int }) },
  run: ({ sales }) =>
    sales
      .map(t.type({ label: t.string, units: int }), sale => ({
        label: `${sale.id} ${sale.product}`,
        units: 2 * sale.units,
      }))
      .aggregate(row => ({ rows: count(), longest: row.label.length().max(), units: row.units.sum() })),
})
