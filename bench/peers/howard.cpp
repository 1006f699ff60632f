// Prints the seconds that Howard's method takes for the least cycle mean or ratio, and that value.
// Usage: howard lemon|boost-mean|boost-ratio FILE. FILE holds four float64 values for each arc: from, to, time and tokens.
// Building the graph is not counted.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/howard_cycle_ratio.hpp>
#include <lemon/howard_mmc.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

struct Arc {
  double from, to, time, tokens;
};

template <class Job> void report(Job job) {
  double least = 1e300, value = 0;
  for (int run = 0; run < 3; run++) {
    auto start = std::chrono::steady_clock::now();
    value = job();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%.9g %.17g\n", least, value);
}

void inLemon(const std::vector<Arc> &arcs, int nodes) {
  using Graph = lemon::SmartDigraph;
  Graph g;
  Graph::ArcMap<double> time(g);
  for (int i = 0; i < nodes; i++) g.addNode();
  for (const Arc &a : arcs) time[g.addArc(g.nodeFromId(a.from), g.nodeFromId(a.to))] = a.time;
  report([&] {
    lemon::HowardMmc<Graph, Graph::ArcMap<double>> howard(g, time);
    howard.findCycleMean();
    return howard.cycleMean();
  });
}

void inBoost(const std::vector<Arc> &arcs, int nodes, bool withTokens) {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Arc> g(nodes);
  for (Arc a : arcs) {
    if (!withTokens) a.tokens = 1;
    boost::add_edge(a.from, a.to, a, g);
  }
  report([&] { return boost::minimum_cycle_ratio(g, get(boost::vertex_index, g), get(&Arc::time, g), get(&Arc::tokens, g)); });
}

int main(int argc, char **argv) {
  std::FILE *file = argc == 3 ? std::fopen(argv[2], "rb") : nullptr;
  if (!file) return 2;
  std::vector<Arc> arcs;
  int nodes = 0;
  for (Arc a; std::fread(&a, sizeof a, 1, file) == 1; arcs.push_back(a)) nodes = std::max({nodes, int(a.from) + 1, int(a.to) + 1});
  std::string peer = argv[1];
  if (peer == "lemon") {
    inLemon(arcs, nodes);
  } else {
    inBoost(arcs, nodes, peer == "boost-ratio");
  }
}
