// A year of orders at an invented shop for outdoor gear, as its till might export them. It is the same file each time.

type Weighted<Item> = readonly (readonly [item: Item, weight: number])[]

const PRODUCTS: Weighted<readonly [name: string, category: string, price: number]> = [
  [['Ridge tent', 'Tents', 289], 4],
  [['Tarp shelter', 'Tents', 74.5], 3],
  [['Down jacket', 'Jackets', 199], 6],
  [['Rain shell', 'Jackets', 129], 8],
  [['Hiking boots', 'Footwear', 159], 9],
  [['Trail runners', 'Footwear', 119], 8],
  [['Day pack', 'Backpacks', 69], 9],
  [['Trekking pack', 'Backpacks', 179], 4],
  [['Sleeping bag', 'Sleeping', 149], 5],
  [['Air mat', 'Sleeping', 89], 4],
  [['Merino shirt', 'Base layers', 54.9], 12],
  [['Gas stove', 'Cooking', 44.95], 7],
  [['Steel flask', 'Cooking', 24.95], 10],
  [['Climbing rope', 'Climbing', 139], 3],
  [['Head torch', 'Lighting', 34.5], 9],
  [['Trekking poles', 'Poles', 79], 4],
  [['Wool socks', 'Socks', 18.5], 12],
  [['Sun glasses', 'Eyewear', 95], 5],
  [['Softshell trousers', 'Trousers', 99], 7],
  [['Compass', 'Navigation', 27.9], 6],
]

const COUNTRIES = Object.entries({
  Germany: 22,
  France: 15,
  Austria: 10,
  Netherlands: 9,
  Italy: 8,
  Sweden: 7,
  Spain: 6,
  Poland: 5,
  Belgium: 4,
  Denmark: 4,
  Finland: 3,
  Czechia: 3,
  Ireland: 2,
  Portugal: 1,
  Slovenia: 1,
})
const CHANNELS = Object.entries({ Web: 6, Shop: 3, App: 2 })
const QUANTITIES = Object.entries({ 1: 16, 2: 4, 3: 1 })

/** The usual number of orders in a day, by month. */
const DAILY_ORDERS = [38, 35, 46, 58, 74, 88, 92, 78, 60, 52, 80, 98]

/** What goes wrong in real exports, by the position of the order that it spoils. */
const MISHAPS = new Map<number, (fields: string[]) => string[]>([
  [1_840, fields => fields.with(1, '2025-02-30')],
  [6_212, fields => fields.with(7, 'refunded')],
  [11_507, fields => fields.slice(0, 4)],
  [19_033, fields => fields.with(7, '#VALUE!')],
])

/** Lehmer's generator of numbers between 0 and 1. */
const randomFrom = (seed: number) => (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647

function pick<Item>(choices: Weighted<Item>, chance: number): Item {
  let left = chance * choices.reduce((total, [, weight]) => total + weight, 0)
  return choices.find(([, weight]) => (left -= weight) <= 0)![0]
}

export function sampleFile(): File {
  const random = randomFrom(2025)
  const orders: string[][] = []
  for (const day = new Date('2025-01-01'); day.getUTCFullYear() === 2025; day.setUTCDate(day.getUTCDate() + 1)) {
    for (let left = DAILY_ORDERS[day.getUTCMonth()]! * (0.7 + 0.6 * random()); left > 0; left--) {
      const [product, category, price] = pick(PRODUCTS, random())
      const [country, channel] = [pick(COUNTRIES, random()), pick(CHANNELS, random())]
      const quantity = pick(QUANTITIES, random())
      const [id, amount] = [String(100_001 + orders.length), (price * Number(quantity)).toFixed(2)]
      orders.push([id, day.toISOString().slice(0, 10), country, channel, category, product, quantity, amount])
    }
  }
  const lines = orders.map((fields, position) => `${(MISHAPS.get(position)?.(fields) ?? fields).join(',')}\n`)
  return new File(['order_id,ordered,country,channel,category,product,quantity,amount\n', ...lines], 'sales.csv')
}
