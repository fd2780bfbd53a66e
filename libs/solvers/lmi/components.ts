/** The connected components of a graph whose edges arrive one by one. */
export class Components {
  private readonly parents: number[];

  constructor(count: number) {
    this.parents = Array.from({ length: count }, (_, i) => i);
  }

  /** The least node of this node's component. */
  root(node: number): number {
    const { parents } = this;
    while (parents[node] !== node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  }

  join(first: number, second: number): void {
    const [a, b] = [this.root(first), this.root(second)];
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }

  /** Each component's nodes, ascending. */
  groups(): number[][] {
    const groups = new Map<number, number[]>();
    this.parents.forEach((_, node) => {
      const group = groups.get(this.root(node));
      if (group) group.push(node);
      else groups.set(node, [node]);
    });
    return [...groups.values()];
  }
}
