package rules;

import java.lang.reflect.*;
import java.util.*;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.web.config.EnableSpringDataWebSupport;

@SpringBootApplication(scanBasePackages = {"rules", "library"})
@EnableSpringDataWebSupport
public class Application {
  public static void main(String[] args) { SpringApplication.run(Application.class, args); }

  /** All that these values hold, field by field. A test looks in it for the marks that a request has sent. */
  public static String held(Object... values) {
    StringJoiner all = new StringJoiner(" ");
    for (Object value : values) {
      if (value instanceof Collection<?> items) all.add(held(items.toArray()));
      else if (value instanceof Map<?, ?> map) all.add(held(map.values()));
      else if (value == null || value instanceof Enum || !value.getClass().getName().matches("(rules|library)\\..*")) all.add("" + value);
      else for (Class<?> type = value.getClass(); !type.getName().startsWith("java."); type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if (Modifier.isStatic(field.getModifiers())) continue;
          field.setAccessible(true);
          try { all.add(held(field.get(value))); } catch (IllegalAccessException e) { throw new IllegalStateException(e); }
        }
      }
    }
    return all.toString();
  }
}
