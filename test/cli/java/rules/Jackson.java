package rules;

import static rules.Application.held;

import com.fasterxml.jackson.annotation.*;
import jakarta.validation.Valid;
import jakarta.validation.constraints.*;
import java.math.*;
import java.time.*;
import java.util.*;
import lombok.*;
import org.springframework.web.bind.annotation.*;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.annotation.*;

/** Which properties Jackson reads, and under which names. */
@RestController
@RequestMapping("/jackson")
public class Jackson {
  @JsonIgnoreProperties(value = {"dropped"})
  public static class Members {
    public static String constant;
    public String open;
    private String hidden;
    private String inferred;
    private String viaSetter;
    private final String fixed = new String("");
    public transient String passing;
    public String dropped;
    @JsonIgnore public String ignored;
    @JsonProperty private String marked;
    @JsonProperty(access = JsonProperty.Access.READ_ONLY) public String readOnly;
    @JsonProperty(access = JsonProperty.Access.WRITE_ONLY) public String writeOnly;
    @JsonProperty("wire") @JsonAlias("old") @Size(max = 9) private String renamed;
    private String split;
    private String url;
    private String eMail;
    private final List<String> added = new ArrayList<>();
    public String getInferred() { return inferred; }
    private void setViaSetter(String value) { viaSetter = value; }
    public String getFixed() { return fixed; }
    @JsonIgnore public String getSplit() { return split; }
    @JsonProperty public void setSplit(String value) { split = value; }
    public void setURLPath(String value) { url = value; }
    public void setEMail(String value) { eMail = value; }
    public List<String> getAdded() { return added; }
  }

  @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
  public static class Snake {
    @NotNull public String firstName;
    public String userID, theURLPath, line2Text;
    @JsonProperty("Kept") public String keptName;
  }

  @JsonNaming(PropertyNamingStrategies.KebabCaseStrategy.class)
  public static class Kebab { public String firstName, userID, theURLPath, line2Text; }

  @Data public static class Lombok {
    @AssertTrue private boolean isActive;
    @Size(max = 9) private String xRay;
    @Min(1) private int count;
    @NotNull private String mode = "<initial>";
    @Min(5) private Integer level = 2;
    @DecimalMin("1") private BigDecimal rate = new BigDecimal("1.50");
  }

  @Data @NoArgsConstructor @AllArgsConstructor @Builder public static class BothConstructors {
    @NotNull @Builder.Default private String mode = "<initial>";
    private int count;
    private String name;
  }

  @Value @Builder @JsonDeserialize(builder = Built.BuiltBuilder.class) public static class Built {
    @NotNull String name;
    @NotNull @Builder.Default String mode = "<initial>";
    @JsonPOJOBuilder(withPrefix = "") public static class BuiltBuilder {}
  }

  public static class Created {
    @Size(min = 3) private final String name;
    private final String note;
    @JsonCreator Created(@JsonProperty(value = "title", required = true) String name, @JsonProperty("note") String note) {
      this.name = name;
      this.note = note;
    }
  }

  public record Primitives(@Min(1) int count, boolean flag, String name) {}

  @Getter public static class Name { @NotBlank public String first; }

  @Getter public static class Wrapping {
    @JsonUnwrapped(prefix = "name_") @Valid public Name name;
    @JsonIgnoreProperties("open") public Members members;
  }

  public static class Open {
    private final Map<String, Object> rest = new HashMap<>();
    @JsonAnySetter void put(String key, Object value) { rest.put(key, value); }
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes({@JsonSubTypes.Type(value = Cat.class, names = {"cat", "kitten"}), @JsonSubTypes.Type(Dog.class)})
  @Getter public abstract static class Pet { @NotBlank public String name; }
  public static class Cat extends Pet { @Max(9) public int lives; }
  @JsonTypeName("dog") @Getter public static class Dog extends Pet { @Valid public Pet friend; public String trick; }

  public enum Coded {
    LOW("l"), HIGH("h") { @Override public String toString() { return "high"; } };
    private final String code;
    Coded(String code) { this.code = code; }
    @JsonValue public String code() { return code; }
  }
  public enum Numbered {
    TEN(10), TWENTY(20);
    @JsonValue final int number;
    Numbered(int number) { this.number = number; }
  }
  public enum Renamed { @JsonProperty("on") ON, OFF }
  public enum Worded {
    ONE("one");
    final String word;
    Worded(String word) { this.word = word; }
    @Override public String toString() { return word; }
  }
  public static class Enums { public Coded coded; public Numbered numbered; public Renamed renamed; public Worded worded; public DayOfWeek day; }

  @Getter public static class Types {
    @Max(9007199254740993L) public Long big;
    public Short small;
    public BigInteger huge;
    public Character letter;
    public UUID id;
    public byte[] bytes;
    @Past public Instant at;
    @JsonFormat(pattern = "dd/MM/yyyy HH:mm") public LocalDateTime local;
    @JsonFormat(pattern = "yyyy-MM-dd HH:mm:ss", timezone = "GMT+8") public Date date;
    public YearMonth month;
    public Duration length;
    @Size(max = 1) public Set<String> tags;
    public int[] numbers;
    public Map<Renamed, @Min(1) Integer> counts;
    public Optional<@Size(min = 3) String> maybe;
    public Object anything;
  }

  public enum Parsed {
    ON("1"), OFF("0");
    @Getter(onMethod_ = @JsonValue) private final String code;
    Parsed(String code) { this.code = code; }
    @JsonCreator static Parsed of(String code) {
      switch (code) { case "1": return ON; case "0": return OFF; default: throw new IllegalArgumentException(); }
    }
  }

  @Data public static class Initials {
    @Digits(integer = 1, fraction = 1) private float ratio = 0.1f;
    @Max(1) private Long count = 2L;
    @AssertFalse private Boolean flag = Boolean.TRUE;
    @Size(min = 1) private String[] none = {};
    private List<String> names = List.of("<first>", "<second>");
    @NotNull private Parsed state = Parsed.OFF;
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) public static class Shape { public String name; }
  public static class Circle extends Shape { public String radius; }

  public interface Labelled {}
  public static class Label implements Labelled { public String text; }
  @JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY, setterVisibility = JsonAutoDetect.Visibility.NONE)
  public static class Detected {
    private String secret;
    @JsonDeserialize(as = Label.class) private Labelled label;
    public void setOther(String other) { secret = other; }
  }

  @PostMapping("/initials") String initials(@Valid @RequestBody Initials body) { return held(body); }
  @PostMapping("/shape") String shape(@RequestBody Shape body) { return held(body); }
  @PostMapping("/detected") String detected(@RequestBody Detected body) { return held(body); }
  @PostMapping("/members") String members(@Valid @RequestBody Members body) { return held(body); }
  @PostMapping("/snake") String snake(@Valid @RequestBody Snake body) { return held(body); }
  @PostMapping("/kebab") String kebab(@Valid @RequestBody Kebab body) { return held(body); }
  @PostMapping("/lombok") String lombok(@Valid @RequestBody Lombok body) { return held(body); }
  @PostMapping("/both") String both(@Valid @RequestBody BothConstructors body) { return held(body); }
  @PostMapping("/built") String built(@Valid @RequestBody Built body) { return held(body); }
  @PostMapping("/created") String created(@Valid @RequestBody Created body) { return held(body); }
  @PostMapping("/primitives") String primitives(@Valid @RequestBody Primitives body) { return held(body); }
  @PostMapping("/wrapping") String wrapping(@Valid @RequestBody Wrapping body) { return held(body); }
  @PostMapping("/open") String open(@RequestBody Open body) { return held(body); }
  @PostMapping("/pet") String pet(@Valid @RequestBody Pet body) { return held(body); }
  @PostMapping("/enums") String enums(@RequestBody Enums body) { return held(body); }
  @PostMapping("/types") String types(@Valid @RequestBody Types body) { return held(body); }
}
