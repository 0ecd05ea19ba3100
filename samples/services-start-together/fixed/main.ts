class Prices {
  vat!: number;

  async start(): Promise<void> {
    this.vat = await Promise.resolve(0.25);
  }
}

class Catalog {
  constructor(private prices: Prices) {}

  async start(): Promise<void> {
    console.log(`Tea costs ${4 * (1 + this.prices.vat)}`);
  }
}

const prices = new Prices();
const services = [prices, new Catalog(prices)];
for (const service of services) await service.start();
