package library;

import org.springframework.web.bind.annotation.*;

@RestController
public class StatusController {
  @GetMapping("/status") String status() { return "[]"; }
}
