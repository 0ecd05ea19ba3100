class ApiError extends Error {
  constructor(message: string) {
    super(message);
    Object.setPrototypeOf(this, new.target.prototype);
  }
}

class RateLimited extends ApiError {
  retryAfter(): number {
    return 30;
  }
}

const error: unknown = new RateLimited('Slow down');
console.log(error instanceof RateLimited ? `retry in ${error.retryAfter()} s` : 'give up');
