package io.github.flinksampling.examples.map;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.reservoir.Reservoir;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.Frame;
import io.github.flinksampling.core.spatial.SpatialBalance;
import io.github.flinksampling.core.spatial.SpatialDesign;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import javax.imageio.ImageIO;
import org.apache.commons.csv.CSVFormat;

/**
 * Draws a PTM sample of the airports of the contiguous United States beside a simple random one.
 * Arguments: data/airports.csv, and the PNG file to write.
 */
public final class AirportMap {
  private static final int SAMPLE_SIZE = 100;
  private static final long SEED = 1;
  private static final int RUNS = 1_000;

  private static final double WEST = -126;
  private static final double EAST = -66;
  private static final double SOUTH = 24;
  private static final double NORTH = 50;

  /** How much shorter a degree of longitude is than one of latitude, in the middle of the map. */
  private static final double SHRINK = Math.cos(Math.toRadians((SOUTH + NORTH) / 2));

  private static final int PIXELS_PER_DEGREE = 16;
  private static final int PANEL_WIDTH = (int) ((EAST - WEST) * SHRINK * PIXELS_PER_DEGREE);
  private static final int TITLE_HEIGHT = 44;
  private static final int HEIGHT = (int) ((NORTH - SOUTH) * PIXELS_PER_DEGREE) + TITLE_HEIGHT;

  private record Airport(double latitude, double longitude) {
    double x() {
      return (longitude - WEST) * SHRINK;
    }

    double y() {
      return latitude - SOUTH;
    }

    boolean isOnMap() {
      return longitude > WEST && longitude < EAST && latitude > SOUTH && latitude < NORTH;
    }
  }

  private AirportMap() {}

  public static void main(String[] args) throws IOException {
    if (args.length != 2) {
      throw new IllegalArgumentException("Usage: AirportMap data/airports.csv PICTURE.png");
    }
    System.setProperty("java.awt.headless", "true");
    List<Airport> airports = read(args[0]).stream().filter(Airport::isOnMap).toList();
    Frame<Airport> frame =
        Frame.ofSize(airports, Coordinates.of("x", Airport::x).and("y", Airport::y), SAMPLE_SIZE);

    drawPicture(airports, frame, Path.of(args[1]));

    System.out.printf(
        Locale.ROOT,
        "Mean balance of %d samples of %d from %d airports%n",
        RUNS,
        SAMPLE_SIZE,
        airports.size());
    for (SpatialDesign design : SpatialDesign.values()) {
      printBalance(design.name(), frame, seed -> design.draw(frame, seed));
    }
    printBalance("Simple random", frame, seed -> simpleRandom(airports, seed));
  }

  private static void drawPicture(List<Airport> airports, Frame<Airport> frame, Path file)
      throws IOException {
    BufferedImage image = new BufferedImage(2 * PANEL_WIDTH, HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    canvas.setColor(Color.WHITE);
    canvas.fillRect(0, 0, image.getWidth(), image.getHeight());
    drawPanel(canvas, "PTM", airports, frame, SpatialDesign.PTM.draw(frame, SEED));
    canvas.translate(PANEL_WIDTH, 0);
    drawPanel(canvas, "Simple random", airports, frame, simpleRandom(airports, SEED));
    canvas.dispose();
    try (var out = Files.newOutputStream(file)) {
      ImageIO.write(image, "png", out);
    }
  }

  private static List<Airport> read(String name) throws IOException {
    try (Reader text = Files.newBufferedReader(Path.of(name))) {
      return CSVFormat.RFC4180.builder().setHeader().get().parse(text).stream()
          .map(
              row ->
                  new Airport(
                      Double.parseDouble(row.get("latitude")),
                      Double.parseDouble(row.get("longitude"))))
          .toList();
    }
  }

  /** With equal weights, Chao's reservoir is a simple random sample. */
  private static Sample<Airport> simpleRandom(List<Airport> airports, long seed) {
    Reservoir<Airport> reservoir = new ChaoReservoir<>(SAMPLE_SIZE, seed);
    airports.forEach(airport -> reservoir.add(airport, 1));
    return reservoir.sample();
  }

  private static void printBalance(
      String name, Frame<Airport> frame, LongFunction<Sample<Airport>> sampleOfSeed) {
    double sum =
        LongStream.range(0, RUNS)
            .mapToDouble(seed -> SpatialBalance.of(frame, sampleOfSeed.apply(seed)))
            .sum();
    System.out.printf(Locale.ROOT, "%-14s %.3f%n", name, sum / RUNS);
  }

  private static void drawPanel(
      Graphics2D canvas,
      String name,
      List<Airport> airports,
      Frame<Airport> frame,
      Sample<Airport> sample) {
    canvas.setColor(Color.BLACK);
    canvas.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 22));
    String title =
        String.format(Locale.ROOT, "%s: balance %.2f", name, SpatialBalance.of(frame, sample));
    canvas.drawString(title, 20, TITLE_HEIGHT - 12);
    canvas.setColor(new Color(0xBFC5CC));
    airports.forEach(airport -> drawDot(canvas, airport, 1.6));
    canvas.setColor(new Color(0xC2361B));
    sample.forEach(selected -> drawDot(canvas, selected.value(), 5));
  }

  private static void drawDot(Graphics2D canvas, Airport airport, double radius) {
    double x = airport.x() * PIXELS_PER_DEGREE;
    double y = HEIGHT - airport.y() * PIXELS_PER_DEGREE;
    canvas.fill(new Ellipse2D.Double(x - radius, y - radius, 2 * radius, 2 * radius));
  }
}
