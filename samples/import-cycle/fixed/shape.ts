export class Shape {
  corners = 4;

  describe(): string {
    return `${this.corners} corners`;
  }
}
